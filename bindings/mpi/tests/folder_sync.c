// Preloaded, it reports each folder that is synced, and fails that call with the number in FOLDER_SYNC_ERRNO.

#define _GNU_SOURCE
#include <errno.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <sys/syscall.h>
#include <unistd.h>

int fsync(int file) {
    struct stat about;
    if (fstat(file, &about) != 0 || !S_ISDIR(about.st_mode)) {
        return (int)syscall(SYS_fsync, file);
    }
    fprintf(stderr, "synced folder %ju\n", (uintmax_t)about.st_ino);
    errno = atoi(getenv("FOLDER_SYNC_ERRNO"));
    return errno == 0 ? 0 : -1;
}
