/* shword: bash's word expansion without the shell.
 *
 * Every function may be called from several threads at once. They read the environment, so no
 * other thread may change it meanwhile. They install no signal handler and change no locale.
 */

#ifndef SHWORD_H
#define SHWORD_H

#include <stddef.h>

#if defined(_WIN32) || defined(__ANDROID__) || defined(__OpenBSD__)
/* These systems have no <wordexp.h>. */
typedef struct {
    size_t we_wordc;
    char **we_wordv;
    size_t we_offs;
} wordexp_t;
enum { WRDE_DOOFFS = 1, WRDE_APPEND = 2, WRDE_NOCMD = 4, WRDE_REUSE = 8 };
enum { WRDE_SHOWERR = 16, WRDE_UNDEF = 32 };
enum { WRDE_NOSPACE = 1, WRDE_BADCHAR, WRDE_BADVAL, WRDE_CMDSUB, WRDE_SYNTAX };
#else
#include <wordexp.h>
#endif

/* The library has these values built in. An array of size -1 stops the build on a system whose
 * <wordexp.h> has others. */
#if defined(__APPLE__) || defined(__FreeBSD__) || defined(__DragonFly__) || defined(__NetBSD__)
typedef char shword_knows_this_wordexp_h[WRDE_APPEND == 1 && WRDE_SYNTAX == 6 ? 1 : -1];
#else
typedef char shword_knows_this_wordexp_h[WRDE_APPEND == 2 && WRDE_SYNTAX == 5 ? 1 : -1];
#endif

#ifdef __cplusplus
extern "C" {
#endif

/* POSIX's wordexp: expands `words` to the arguments of a command, and returns 0 or a WRDE_ code.
 *
 * Commands run, in bash, unless `flags` has WRDE_NOCMD. With that flag nothing runs, not even from
 * arithmetic or from the value of a variable. After a failure `*result` is as it was, or empty
 * after WRDE_REUSE or WRDE_NOSPACE.
 */
int shword_wordexp(const char *words, wordexp_t *result, int flags);

/* POSIX's wordfree, for a result of shword_wordexp. It leaves `*result` empty. */
void shword_wordfree(wordexp_t *result);

/* Expands a config value: $NAME, ${...} and a leading ~. Quotes and backslashes are text, nothing
 * runs, and an unset variable with no default is an error.
 *
 * Returns a string for free(), or NULL after a failure.
 */
char *shword_value(const char *text);

/* Flags for shword_match. */
enum {
    SHWORD_IGNORE_CASE = 1
};

/* Matches all of `string` against a shell pattern, such as "*.@(c|h)".
 *
 * Returns 1 for a match, 0 for none, and -1 after a failure.
 */
int shword_match(const char *pattern, const char *string, int flags);

/* Why this thread's latest call of shword_wordexp, shword_value or shword_match failed, or NULL if
 * it did not. The text is one line of UTF-8 with no control characters, and lasts until the
 * thread's next such call.
 */
const char *shword_error(void);

#ifdef __cplusplus
}
#endif

#endif
