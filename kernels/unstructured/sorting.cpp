#include "kernels/unstructured/sorting.hpp"

#include <thrust/device_vector.h>
#include <thrust/execution_policy.h>
#include <thrust/sort.h>

namespace fluxmarch {

void sort_by_key(List<std::uint64_t>& keys, List<Id>& values) {
#ifdef __CUDACC__
    thrust::device_vector<std::uint64_t> device_keys(keys.begin(), keys.end());
    thrust::device_vector<Id> device_values(values.begin(), values.end());
    thrust::stable_sort_by_key(device_keys.begin(), device_keys.end(), device_values.begin());
    thrust::copy(device_keys.begin(), device_keys.end(), keys.begin());
    thrust::copy(device_values.begin(), device_values.end(), values.begin());
#else
    thrust::stable_sort_by_key(thrust::device, keys.data(), keys.data() + keys.size(), values.data());
#endif
}

}  // namespace fluxmarch
