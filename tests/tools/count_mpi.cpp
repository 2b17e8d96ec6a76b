// Prints each start of MPI, each reduction and each exchange on standard error, through LD_PRELOAD.
#include <mpi.h>

#include <cstdio>

int MPI_Init_thread(int* argc, char*** argv, int required, int* provided) {
    std::fputs("event init\n", stderr);
    return PMPI_Init_thread(argc, argv, required, provided);
}

int MPI_Allreduce(const void* sendbuf, void* recvbuf, int count, MPI_Datatype datatype, MPI_Op op, MPI_Comm comm) {
    std::fputs("event collective\n", stderr);
    return PMPI_Allreduce(sendbuf, recvbuf, count, datatype, op, comm);
}

int MPI_Bcast(void* buffer, int count, MPI_Datatype datatype, int root, MPI_Comm comm) {
    std::fputs("event collective\n", stderr);
    return PMPI_Bcast(buffer, count, datatype, root, comm);
}

int MPI_Isend(const void* buf, int count, MPI_Datatype datatype, int dest, int tag, MPI_Comm comm,
              MPI_Request* request) {
    std::fputs("event send\n", stderr);
    return PMPI_Isend(buf, count, datatype, dest, tag, comm, request);
}

int MPI_Waitall(int count, MPI_Request array_of_requests[], MPI_Status* array_of_statuses) {
    std::fputs("event wait\n", stderr);
    return PMPI_Waitall(count, array_of_requests, array_of_statuses);
}
