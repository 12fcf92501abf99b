// The few calls of MPI that world.rs needs. The handles of MPI are macros and have no fixed layout, so they stay in C.
// A call that fails ends the job, which is the default of MPI.
#include <mpi.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdlib.h>

// Says whether the process may have another thread, which calls no MPI.
bool transport_start(int *rank, int *size) {
    int provided;
    MPI_Init_thread(NULL, NULL, MPI_THREAD_FUNNELED, &provided);
    MPI_Comm_rank(MPI_COMM_WORLD, rank);
    MPI_Comm_size(MPI_COMM_WORLD, size);
    return provided >= MPI_THREAD_FUNNELED;
}

void transport_finish(void) { MPI_Finalize(); }

static MPI_Request *new_request(void) {
    MPI_Request *request = malloc(sizeof(MPI_Request));
    if (!request) MPI_Abort(MPI_COMM_WORLD, 33);
    return request;
}

// It is done only once the other side takes the message, so a quick sender cannot flood a slow receiver.
void *transport_send(int to, const void *bytes, int length) {
    MPI_Request *request = new_request();
    MPI_Issend(bytes, length, MPI_BYTE, to, 0, MPI_COMM_WORLD, request);
    return request;
}

void *transport_receive(int from, void *bytes, int length) {
    MPI_Request *request = new_request();
    MPI_Irecv(bytes, length, MPI_BYTE, from, 0, MPI_COMM_WORLD, request);
    return request;
}

void *transport_announce(uint64_t *number) {
    MPI_Request *request = new_request();
    MPI_Ibcast(number, 1, MPI_UINT64_T, 0, MPI_COMM_WORLD, request);
    return request;
}

// Frees a request that is done.
bool transport_is_done(void *request) {
    int done;
    MPI_Test(request, &done, MPI_STATUS_IGNORE);
    if (done) free(request);
    return done;
}

bool transport_probe(int *from, int *length) {
    MPI_Status status;
    int found = 0;
    // A probe that finds nothing may fetch a message that only the next one sees.
    for (int attempt = 0; attempt < 2 && !found; attempt++) {
        MPI_Iprobe(MPI_ANY_SOURCE, 0, MPI_COMM_WORLD, &found, &status);
    }
    if (found) {
        *from = status.MPI_SOURCE;
        MPI_Get_count(&status, MPI_BYTE, length);
    }
    return found;
}

void transport_broadcast(void *bytes, int length) { MPI_Bcast(bytes, length, MPI_BYTE, 0, MPI_COMM_WORLD); }
