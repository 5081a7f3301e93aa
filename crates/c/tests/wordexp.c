/* Tests the installed library. `cargo xtask dist-check` builds it, and runs it in an empty directory.
 * With glibc, each case in AGREED also goes through the system's wordexp. */

#define _POSIX_C_SOURCE 200809L

#include <pthread.h>
#include <shword.h>
#include <signal.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#ifdef ALL_STATIC
#include <nss.h>
#endif

#define COUNT(array) (sizeof(array) / sizeof *(array))
#define CHECK(condition) ((condition) ? (void)0 : fail(__LINE__, #condition, "is false"))

/* `fields` has a `|` after each field. */
struct example {
    const char *words;
    int flags;
    int code;
    const char *fields;
};

static const struct example AGREED[] = {
    {"", 0, 0, ""},
    {" a\t'b  c' \"\" d\\ e ", 0, 0, "a|b  c||d e|"},
    {"$two \"$two\" $missing", 0, 0, "x|y|x y|"},
    {"${missing:-a} ${two:+b} ${#two} ${two% *} ${two#x }", 0, 0, "a|b|3|x|y|"},
    {"~ ~/d '~' ~no-such-user", 0, 0, "/h|/h/d|~|~no-such-user|"},
    {"*.c [a].? none* '*'", 0, 0, "a.c|b.c|a.c|none*|*|"},
    {"$((1 + 2 * 3))", WRDE_NOCMD, 0, "7|"},
    {"$(echo a b) \"`echo c d`\"", 0, 0, "a|b|c d|"},
    {"a #b", 0, 0, "a|#b|"},
    {"'|&;<>(){}\n' \\{", 0, 0, "|&;<>(){}\n|{|"},
    {"\xff", 0, 0, "\xff|"},
    {"a|b", 0, WRDE_BADCHAR, NULL},
    {"a &", 0, WRDE_BADCHAR, NULL},
    {"a;", 0, WRDE_BADCHAR, NULL},
    {"<a", 0, WRDE_BADCHAR, NULL},
    {"a>b", 0, WRDE_BADCHAR, NULL},
    {"(a)", 0, WRDE_BADCHAR, NULL},
    {"{a,b}", 0, WRDE_BADCHAR, NULL},
    {"a}", 0, WRDE_BADCHAR, NULL},
    {"a\nb", 0, WRDE_BADCHAR, NULL},
    {"<(echo >ran)", 0, WRDE_BADCHAR, NULL},
    {"$missing", WRDE_UNDEF, WRDE_BADVAL, NULL},
    {"$(echo >ran)", WRDE_NOCMD, WRDE_CMDSUB, NULL},
    {"\"`echo >ran`\"", WRDE_NOCMD, WRDE_CMDSUB, NULL},
    {"$((`echo >ran`))", WRDE_NOCMD, WRDE_CMDSUB, NULL},
    {"'open", 0, WRDE_SYNTAX, NULL},
    {"${open", 0, WRDE_SYNTAX, NULL},
    {"$((1 / 0))", 0, WRDE_SYNTAX, NULL},
    {"$(if)", 0, WRDE_SYNTAX, NULL},
};

static const struct example OURS[] = {
    {"${two/ /-} ${two^^} $((2 ** 4)) $'a\\tb' \\\n", 0, 0, "x-y|X|Y|16|a\tb|"},
    {"${missing:-a}", WRDE_UNDEF, 0, "a|"},
    {"$(exit 3) $?", 0, 0, "3|"},
    {"a`if`b", 0, 0, "ab|"},
    {"${missing:?}", 0, WRDE_BADVAL, NULL},
    {"$((hidden))", WRDE_NOCMD, WRDE_CMDSUB, NULL},
    {"${!hidden}", WRDE_NOCMD, WRDE_CMDSUB, NULL},
    {"${hidden@P}", WRDE_NOCMD, WRDE_CMDSUB, NULL},
    {"$(<a.c)", WRDE_NOCMD, WRDE_CMDSUB, NULL},
    {"$(echo >ran) ;", 0, WRDE_BADCHAR, NULL},
    {"$((circle))", 0, WRDE_NOSPACE, NULL},
};

static void fail(int line, const char *subject, const char *what) {
    fprintf(stderr, "wordexp.c:%d: %s %s\n", line, subject, what);
    exit(1);
}

static int holds(const wordexp_t *result, size_t offset, const char *fields) {
    char joined[256] = "";
    for (size_t i = 0; i < result->we_wordc; i++)
        strcat(strcat(joined, result->we_wordv[offset + i]), "|");
    return result->we_wordv[offset + result->we_wordc] == NULL && strcmp(joined, fields) == 0;
}

static void check_examples(const struct example *examples, size_t count) {
    for (const struct example *it = examples; it < examples + count; it++) {
        wordexp_t result;
        int code = shword_wordexp(it->words, &result, it->flags);
        if (code != it->code || (code == 0 && !holds(&result, 0, it->fields)))
            fail(__LINE__, it->words, code ? shword_error() : "gives other fields");
        CHECK((code == 0) == (shword_error() == NULL));
        if (code == 0 || code == WRDE_NOSPACE)
            shword_wordfree(&result);
    }
}

static void compare_with_glibc(void) {
#ifdef __GLIBC__
    for (const struct example *it = AGREED; it < AGREED + COUNT(AGREED); it++) {
        wordexp_t result;
        int code = wordexp(it->words, &result, it->flags);
        if (code != it->code || (code == 0 && !holds(&result, 0, it->fields)))
            fail(__LINE__, it->words, "differs in glibc");
        if (code == 0)
            wordfree(&result);
    }
#endif
}

static void check_list_flags(int (*expand)(const char *, wordexp_t *, int), void (*release)(wordexp_t *)) {
    wordexp_t result;
    result.we_offs = 2;
    CHECK(expand("a b", &result, WRDE_DOOFFS) == 0 && holds(&result, 2, "a|b|"));
    CHECK(result.we_wordv[0] == NULL && result.we_wordv[1] == NULL);
    result.we_wordv[0] = "the caller's own";
    CHECK(expand("c", &result, WRDE_DOOFFS | WRDE_APPEND) == 0 && holds(&result, 2, "a|b|c|"));
    CHECK(strcmp(result.we_wordv[0], "the caller's own") == 0);
    CHECK(expand("d", &result, WRDE_REUSE) == 0 && holds(&result, 0, "d|"));
    release(&result);
}

static void check_failures_keep_the_list(void) {
    wordexp_t result;
    CHECK(shword_wordexp("'a b'", &result, 0) == 0);
    CHECK(shword_wordexp("c 'open", &result, WRDE_APPEND) == WRDE_SYNTAX);
    CHECK(shword_wordexp("$((circle))", &result, WRDE_APPEND) == WRDE_NOSPACE);
    CHECK(holds(&result, 0, "a b|"));
    CHECK(shword_wordexp(result.we_wordv[0], &result, WRDE_REUSE) == 0 && holds(&result, 0, "a|b|"));
    CHECK(shword_wordexp(";", &result, WRDE_REUSE) == WRDE_BADCHAR && result.we_wordc == 0);
    result.we_offs = SIZE_MAX;
    CHECK(shword_wordexp("a", &result, WRDE_DOOFFS) == WRDE_NOSPACE);
    shword_wordfree(&result);
    shword_wordfree(&result);
    shword_wordfree(NULL);
    CHECK(shword_wordexp(NULL, &result, 0) != 0 && shword_wordexp("a", NULL, 0) != 0);
}

/* Whether expanding `words` writes to standard error. */
static int is_noisy(const char *words, int flags) {
    wordexp_t result;
    FILE *log = tmpfile();
    int saved = dup(2);
    dup2(fileno(log), 2);
    if (shword_wordexp(words, &result, flags) == 0)
        shword_wordfree(&result);
    off_t length = lseek(2, 0, SEEK_END);
    dup2(saved, 2);
    close(saved);
    fclose(log);
    return length > 0;
}

static void check_values_and_patterns(void) {
    char *value = shword_value("~/Bob's ${missing:-$two} $(no) *");
    CHECK(value && strcmp(value, "/h/Bob's x y $(no) *") == 0 && shword_error() == NULL);
    free(value);
    CHECK(shword_value("a/$missing") == NULL);
    CHECK(strcmp(shword_error(), "missing is not set (at offset 2)") == 0);
    CHECK(shword_value("${missing:?\033[2J}") == NULL && strchr(shword_error(), '\033') == NULL);
    CHECK(shword_match("*.@(c|h)", "a.h", 0) == 1 && shword_match("*.@(c|h)", "a.H", 0) == 0);
    CHECK(shword_match("*.@(c|h)", "a.H", SHWORD_IGNORE_CASE) == 1);
    CHECK(shword_match("*", NULL, 0) == -1 && shword_match("*", "", 64) == -1 && shword_error());
}

static void check_deep_nesting(void) {
    char words[8000] = "";
    wordexp_t result;
    for (int i = 0; i < 1000; i++)
        strcat(words, "${u:-\"");
    CHECK(shword_wordexp(words, &result, 0) == WRDE_NOSPACE);
}

static void *check_all(void *unused) {
    check_examples(AGREED, COUNT(AGREED));
    check_examples(OURS, COUNT(OURS));
    check_list_flags(shword_wordexp, shword_wordfree);
    check_failures_keep_the_list();
    check_values_and_patterns();
    check_deep_nesting();
    return unused;
}

int main(int argc, char **argv) {
    pthread_t threads[4];
#ifdef ALL_STATIC
    __nss_configure_lookup("passwd", "files");
#endif
    setenv("HOME", "/h", 1);
    setenv("two", "x y", 1);
    setenv("hidden", "a[$(echo >ran)]", 1);
    setenv("circle", "circle", 1);
    fclose(fopen("a.c", "w"));
    fclose(fopen("b.c", "w"));

    if (argc < 2 || strcmp(argv[1], "--without-glibc") != 0) {
        compare_with_glibc();
        check_list_flags(wordexp, wordfree);
    }
    for (size_t i = 0; i < COUNT(threads); i++)
        CHECK(pthread_create(&threads[i], NULL, check_all, NULL) == 0);
    for (size_t i = 0; i < COUNT(threads); i++)
        pthread_join(threads[i], NULL);
    CHECK(!is_noisy("$(echo a >&2) ${missing?}", 0));
    CHECK(is_noisy("$(echo a >&2)", WRDE_SHOWERR) && is_noisy("${missing?}", WRDE_SHOWERR));

    /* A daemon may have closed its standard streams. */
    close(0);
    check_examples(AGREED, COUNT(AGREED));

    /* Many servers do this, and the kernel then keeps no exit status. */
    signal(SIGCHLD, SIG_IGN);
    check_examples(OURS, COUNT(OURS));
    CHECK(access("ran", F_OK) != 0);
    puts("all checks pass");
    return 0;
}
