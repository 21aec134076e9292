/* An Arrow stream that breaks the rules is refused and released. Run it in an empty folder. */
#include "status.h"

static void a_bad_stream_is_refused_and_released(void) {
    static producer p;
    misketch_table *table;
    struct ArrowArrayStream stream = produce(&p, "y", 1);
    p.fail = 5;
    FAILS(misketch_table_from_arrow("t", &stream, &table, &error), TABLE, "the line is down");
    FAILS(misketch_table_from_arrow("t", &stream, &table, &error), TABLE, "already released");
    REQUIRE(p.held == 0);
    stream = produce(&p, "y", 1), p.text[4] = '\xff';
    FAILS(misketch_table_from_arrow("t", &stream, &table, &error), TABLE, "UTF8");
    REQUIRE(p.held == 0);
    stream = produce(&p, "y", 1);
    FAILS(misketch_table_from_arrow("t", &stream, NULL, &error), INVALID_ARGUMENT, "out is NULL");
    REQUIRE(p.held == 0);
}

static int get_short_batch(struct ArrowArrayStream *stream, struct ArrowArray *out) {
    const int status = get_next(stream, out);
    out->n_children = 1;
    return status;
}

/* Arrow's importer asserts that a batch has the columns of its schema. That is the one known way to make
 * the library panic, and it shows that the installed libraries can still unwind. */
static void a_panic_is_a_code_and_a_message(void) {
    static producer p;
    misketch_table *table = NULL;
    struct ArrowArrayStream stream = produce(&p, "y", 1);
    stream.get_next = get_short_batch;
    FAILS(misketch_table_from_arrow("t", &stream, &table, &error), PANIC, "misketch panicked: ");
    REQUIRE(table == NULL && p.held == 0);
}

/* The column "id" as codes into a dictionary of its own texts. */
static int32_t codes[100];

static int get_coded_schema(struct ArrowArrayStream *stream, struct ArrowSchema *out) {
    static struct ArrowSchema texts;
    const int status = get_schema(stream, out);
    texts = *out->children[0];
    out->children[0]->format = "i", out->children[0]->dictionary = &texts;
    return status;
}

static int get_coded_batch(struct ArrowArrayStream *stream, struct ArrowArray *out) {
    static struct ArrowArray texts;
    static const void *buffers[] = {NULL, codes};
    const int status = get_next(stream, out);
    if (!out->release) return status;
    struct ArrowArray *id = out->children[0];
    texts = *id;
    id->n_buffers = 2, id->buffers = buffers, id->dictionary = &texts;
    return status;
}

enum { SOUND, NOT_UTF8, SPLIT_CHARACTER, FALLING_OFFSET, NEGATIVE_OFFSET, HIGH_CODE, NEGATIVE_CODE, FAULTS };

static struct ArrowArrayStream faulty(producer *p, int fault, bool coded) {
    struct ArrowArrayStream stream = produce(p, "y", 1);
    for (int row = 0; row < 100; row++) codes[row] = row;
    if (coded) stream.get_schema = get_coded_schema, stream.get_next = get_coded_batch;
    if (fault == NOT_UTF8) p->text[4] = '\xff';
    if (fault == SPLIT_CHARACTER) memcpy(p->text + 2, "\xc3\xa9", 2);
    if (fault == FALLING_OFFSET) p->offsets[50] = 3;
    if (fault == NEGATIVE_OFFSET) p->offsets[0] = -3;
    if (fault == HIGH_CODE) codes[7] = 100;
    if (fault == NEGATIVE_CODE) codes[7] = -1;
    return stream;
}

/* A table that is read late fails as a query, and is skipped with a reason in a lake. */
static void read_late(misketch_table *late, bool sound, bool as_query) {
    static producer p;
    struct ArrowArrayStream stream = produce(&p, "y", 2);
    misketch_table *other;
    misketch_lake *lake;
    misketch_search_result *result = NULL;
    OK(misketch_table_from_arrow("other", &stream, &other, &error));
    const misketch_key key = {(const char *[]){"id"}, 1};
    const misketch_query query = {.struct_size = sizeof query,
                                  .table = as_query ? late : other,
                                  .keys = &key,
                                  .key_count = 1,
                                  .target = "y"};
    OK(misketch_lake_from_tables((const misketch_table *[]){as_query ? other : late}, 1, NULL, &lake,
                                 &error));
    const misketch_status status = misketch_search(NULL, &query, lake, NULL, &result, &error);
    if (as_query && !sound) {
        FAILS(status, TABLE, "late");
    } else {
        OK(status);
        REQUIRE(result->hit_count == sound && result->skipped_count == !sound);
    }
    misketch_search_result_free(result), misketch_lake_free(lake), misketch_table_free(other);
}

static void text_offsets_and_dictionary_keys_are_checked_on_every_path(int fault, bool coded) {
    static producer p;
    misketch_table *table = NULL;
    struct ArrowArrayStream stream = faulty(&p, fault, coded);
    const misketch_status status = misketch_table_from_arrow("early", &stream, &table, &error);
    if (fault == SOUND)
        OK(status);
    else
        FAILS(status, TABLE, "early");
    misketch_table_free(table);
    REQUIRE(p.held == 0);
    for (int as_query = 0; as_query < 2; as_query++) {
        stream = faulty(&p, fault, coded);
        OK(misketch_table_from_arrow_once("late", &stream, &table, &error));
        read_late(table, fault == SOUND, as_query);
        misketch_table_free(table);
        REQUIRE(p.held == 0);
    }
}

int main(void) {
    a_bad_stream_is_refused_and_released();
    a_panic_is_a_code_and_a_message();
    for (int fault = SOUND; fault < FAULTS; fault++)
        for (int coded = fault >= HIGH_CODE; coded < 2; coded++)
            text_offsets_and_dictionary_keys_are_checked_on_every_path(fault, coded);
    return 0;
}
