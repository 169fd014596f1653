/* Opens the packed sample through both libraries. It is valid as C and as C++. */
#include <hexr/formats.h>

#include <stdio.h>

int main(int argc, char **argv)
{
    hexr_reader *reader = NULL;
    hexr_error error;
    if (hexr_open(hexr_from_file(argv[argc - 1]), NULL, &reader, &error) != HEXR_OK) {
        fprintf(stderr, "%s\n", error.message);
        return 1;
    }
    const hexr_header *header = hexr_reader_header(reader, 0);
    const bool right = hexr_header_layout(header)->data_window.width == 480 &&
                       hexr_header_channels(header).items[0].type == HEXR_HALF;
    hexr_reader_close(reader);
    printf("hexr %s %s the sample\n", hexr_version(), right ? "read" : "misread");
    return right ? 0 : 1;
}
