/* Runs one kernel. Standard input has four sizes in bytes, and then the code, its data and its arguments.
 * Standard output gets the arguments as the kernel left them. */
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>

/* Where the code expects its data: DATA_ADDRESS in crates/jit/src/tests/aarch64.rs. */
#define DATA_ADDRESS ((void *)0x20000000)

static void require(int holds, const char *what) {
    if (holds) return;
    perror(what);
    exit(1);
}

static char *map(void *address, size_t bytes) {
    int flags = MAP_PRIVATE | MAP_ANONYMOUS | (address ? MAP_FIXED : 0);
    char *start = mmap(address, bytes + 1, PROT_READ | PROT_WRITE, flags, -1, 0);
    require(start != MAP_FAILED, "mapping memory");
    return start;
}

static char *receive(void *address, size_t bytes) {
    char *start = map(address, bytes);
    require(fread(start, 1, bytes, stdin) == bytes, "reading the kernel");
    return start;
}

int main(void) {
    struct { uint64_t code, data, args, scratch; } sizes;
    require(fread(&sizes, sizeof sizes, 1, stdin) == 1, "reading the sizes");
    char *code = receive(NULL, sizes.code);
    receive(DATA_ADDRESS, sizes.data);
    char *args = receive(NULL, sizes.args);
    char *scratch = memset(map(NULL, sizes.scratch), 0xcd, sizes.scratch);
    require(!mprotect(code, sizes.code, PROT_READ | PROT_EXEC), "making the code executable");
    __builtin___clear_cache(code, code + sizes.code);
    ((void (*)(char *, char *))code)(args, scratch);
    require(fwrite(args, 1, sizes.args, stdout) == sizes.args, "writing the result");
}
