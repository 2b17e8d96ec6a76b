// Arrays in device memory. Kernels hold plain pointers into them, which keeps the kernels trivially copyable.
#pragma once

#include <memory>
#include <vector>

#include "kernels/portable/target.hpp"

namespace fluxmarch {

// A labelled Kokkos allocation that starts on a cache line and is filled with zeros. The label must outlive it.
std::shared_ptr<void> allocate_on_device(const Executor& executor, const char* label, std::size_t bytes);

// `bytes` is a multiple of 4.
void fill_with_zeros(const Executor& executor, void* target, std::size_t bytes);
void copy_bytes_to_device(void* target, const void* source, std::size_t bytes);
void copy_bytes_to_host(void* target, const void* source, std::size_t bytes);

template <class T>
class DeviceArray {
    static_assert(std::is_trivially_copyable_v<T>);

public:
    DeviceArray() = default;

    DeviceArray(const Executor& executor, const char* label, Index size)
        : size_(size), memory_(size > 0 ? allocate_on_device(executor, label, bytes(size)) : nullptr) {}

    DeviceArray(const Executor& executor, const char* label, const std::vector<T>& values)
        : DeviceArray(executor, label, static_cast<Index>(values.size())) {
        if (size_ > 0) {
            copy_bytes_to_device(data(), values.data(), bytes(size_));
        }
    }

    // fill(values) writes those that are not zero. Where the device is the host, it writes them in place.
    template <class Fill>
    static DeviceArray filled_on_host(const Executor& executor, const char* label, Index size, const Fill& fill) {
        if constexpr (thread_per_cell) {
            std::vector<T> values(static_cast<std::size_t>(size));
            fill(values.data());
            return {executor, label, values};
        } else {
            DeviceArray array(executor, label, size);
            fill(array.data());
            return array;
        }
    }

    Index size() const { return size_; }
    bool empty() const { return size_ == 0; }

    // For kernels only: the host must not follow it.
    T* data() const { return static_cast<T*>(memory_.get()); }

    void read(Index first, Index count, T* values) const { copy_bytes_to_host(values, data() + first, bytes(count)); }

    T read(Index position) const {
        T value{};
        read(position, 1, &value);
        return value;
    }

    void clear(const Executor& executor) const {
        if (size_ > 0) {
            fill_with_zeros(executor, data(), bytes(size_));
        }
    }

    void write(Index position, const T& value) const { copy_bytes_to_device(data() + position, &value, sizeof(T)); }

private:
    static std::size_t bytes(Index count) { return static_cast<std::size_t>(count) * sizeof(T); }

    Index size_ = 0;
    std::shared_ptr<void> memory_;
};

}  // namespace fluxmarch
