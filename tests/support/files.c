/* Whole files, and a folder of one's own, for tests. */
#include "support/files.h"

#include "support/test.h"

#include <dirent.h>
#include <ftw.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <time.h>
#include <unistd.h>

hexr_buffer read_file(const char *path)
{
    struct stat status;
    FILE *file = fopen(path, "rb");
    require(file != NULL && fstat(fileno(file), &status) == 0);
    const hexr_buffer bytes = {zeroed((size_t)status.st_size + 1, 1), (size_t)status.st_size};
    assert_int_equal(fread(bytes.data, 1, bytes.size, file), bytes.size);
    assert_int_equal(fclose(file), 0);
    return bytes;
}

void write_file(const char *path, const void *bytes, size_t size)
{
    FILE *file = fopen(path, "wb");
    require(file != NULL);
    assert_int_equal(fwrite(bytes, 1, size, file), size);
    assert_int_equal(fclose(file), 0);
}

int enter_new_folder(void **state)
{
#ifdef _WIN32
    char name[32];
    (void)snprintf(name, sizeof name, "test-%d-%lld", getpid(), (long long)time(NULL));
    require(mkdir(name) == 0 && chdir(name) == 0);
#else
    char name[] = "test-XXXXXX";
    require(mkdtemp(name) != NULL && chdir(name) == 0);
#endif
    *state = strdup(name);
    return 0;
}

static int remove_entry(const char *path, const struct stat *status, int kind, struct FTW *walk)
{
    (void)status;
    (void)walk;
    return kind == FTW_DP ? rmdir(path) : remove(path);
}

int leave_new_folder(void **state)
{
    const bool removed =
        chdir("..") == 0 && nftw(*state, remove_entry, 8, FTW_DEPTH | FTW_PHYS) == 0;
    free(*state);
    return removed ? 0 : -1;
}

size_t count_files(void)
{
    DIR *folder = opendir(".");
    require(folder != NULL);
    size_t count = 0;
    while (readdir(folder) != NULL) {
        count++;
    }
    assert_int_equal(closedir(folder), 0);
    return count - 2;
}
