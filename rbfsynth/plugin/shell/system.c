#include "system.h"

enum { PAGE = 4096 };

void claim_memory(void *memory, size_t size) {
    volatile char *bytes = memory;
    for (size_t at = 0; at < size; at += PAGE) bytes[at] = 0;
    bytes[size - 1] = 0;
}

static void read_pages(const void *start, size_t size) {
    const volatile char *bytes = start;
    for (size_t at = 0; at < size; at += PAGE) (void)bytes[at];
    if (size) (void)bytes[size - 1];
}

#if defined(_WIN32)

int _fltused; // the compiler asks for this wherever there is floating point
extern const char __ImageBase[];

void claim_code(void) {
    enum { HEADER_POINTER = 0x3C, IMAGE_SIZE = 0x50 };
    uint32_t header, size;
    memcpy(&header, __ImageBase + HEADER_POINTER, sizeof header);
    memcpy(&size, __ImageBase + header + IMAGE_SIZE, sizeof size);
    read_pages(__ImageBase, size);
}

#elif defined(__APPLE__)

extern const char __dso_handle[];
uint8_t *getsegmentdata(const void *header, const char *name, unsigned long *size);

void claim_code(void) {
    unsigned long size = 0; // the bank and the engine's tables lie in this segment too
    const uint8_t *start = getsegmentdata(__dso_handle, "__TEXT", &size);
    read_pages(start, size);
}

#else

typedef struct {
    uint32_t type, flags;
    uint64_t offset, address, physical_address, file_size, memory_size, alignment;
} Segment;

typedef struct {
    const char *base, *name;
    const Segment *segments;
    uint16_t count;
} Image;

int dl_iterate_phdr(int (*visit)(const Image *, size_t, void *), void *data);

static int read_if_it_holds(const Image *image, size_t size, void *address) {
    enum { LOADED = 1, READABLE = 4 };
    bool holds = false;
    for (const Segment *each = image->segments; each < image->segments + image->count; each++)
        holds |= (uintptr_t)address - ((uintptr_t)image->base + each->address) < each->memory_size;
    for (const Segment *each = image->segments; holds && each < image->segments + image->count;
         each++)
        if (each->type == LOADED && each->flags & READABLE)
            read_pages(image->base + each->address, each->file_size);
    return holds;
}

void claim_code(void) {
    dl_iterate_phdr(read_if_it_holds, (void *)claim_code);
    dl_iterate_phdr(read_if_it_holds, (void *)exp);
    dl_iterate_phdr(read_if_it_holds, (void *)memcpy);
}

#endif
