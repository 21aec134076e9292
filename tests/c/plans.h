/* What the C and C++ tests of plans share. It follows common.h, and is about the lake of write_lake. */

/* Keys of the levels 1, 2 and 3, and one that the lake lacks; and those rows with the column "level". */
#define NEW_ROWS "id\nk5\nk2\nnone\nk199\n"
#define WITH_LEVEL "id,level\nk5,1.5\nk2,2.5\nnone,\nk199,3.5\n"
/* Rows whose keys are written another way than the lake's. */
#define CHANGED_ROWS "id\nkey-1\nkey-2\nkey-3\nkey-4\n"

static inline void write_file(const char *path, const char *text) {
    FILE *file = fopen(path, "w");
    REQUIRE(file && fputs(text, file) >= 0 && fclose(file) == 0);
}

static inline bool exists(const char *path) {
    struct stat found;
    return stat(path, &found) == 0;
}

static inline bool holds(const char *path, const char *expected) {
    char text[256] = {0};
    FILE *file = fopen(path, "r");
    REQUIRE(file && fread(text, 1, sizeof text - 1, file) > 0 && fclose(file) == 0);
    if (strcmp(text, expected) == 0) return true;
    fprintf(stderr, "%s holds:\n%s", path, text);
    return false;
}

/* Requires that a stream has the rows of WITH_LEVEL, and releases it. */
static inline void require_levels(struct ArrowArrayStream *stream) {
    struct ArrowArray batch;
    REQUIRE(stream->get_next(stream, &batch) == 0 && batch.length == 4 && batch.n_children == 2);
    const struct ArrowArray *column = batch.children[1];
    const double *levels = (const double *)column->buffers[1] + column->offset;
    REQUIRE(levels[0] == 1.5 && levels[1] == 2.5 && levels[3] == 3.5 && column->null_count == 1);
    batch.release(&batch);
    stream->release(stream);
}
