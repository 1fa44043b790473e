#include "expr/name.h"

#include "base/utf8.h"

#include <stdio.h>
#include <string.h>
#include <strings.h>

enum { KEY_SIZE = 4 * ES_MAX_NAME + 1, PIECE_SIZE = 8 };

static bool within(uint32_t c, uint32_t first, uint32_t last)
{
    return c >= first && c <= last;
}

static bool is_letter(uint32_t c)
{
    if (c < 0x80)
        return within(c | 0x20, 'a', 'z') || c == '_';
    return c == 0xb5 || (within(c, 0xc0, 0x24f) && c != 0xd7 && c != 0xf7) ||
           within(c, 0x388, 0x52f) || within(c, 0x1e00, 0x1fff) || within(c, 0x2102, 0x2138) ||
           c == 0x2206 || within(c, 0x3041, 0x9fff) || within(c, 0x1d400, 0x1d7cb);
}

static bool is_prime(uint32_t c)
{
    return c == '\'' || c == 0x2019 || c == 0x2032;
}

/* Returns the plain letter or digit for a subscript, or 0. */
static char subscript(uint32_t c)
{
    if (within(c, 0x2080, 0x2089))
        return (char)('0' + c - 0x2080);
    if (within(c, 0x2090, 0x209c))
        return "aeoxehklmnpst"[c - 0x2090];
    if (within(c, 0x1d62, 0x1d65))
        return "iruv"[c - 0x1d62];
    return c == 0x2c7c ? 'j' : 0;
}

static bool continues_name(uint32_t c)
{
    return is_letter(c) || within(c, '0', '9') || subscript(c) || within(c, 0x300, 0x36f) ||
           is_prime(c);
}

static const char *skip_name_characters(const char *at)
{
    for (const char *next = at; continues_name(es_utf8_next(&next));)
        at = next;
    return at;
}

size_t es_name_length(const char *text)
{
    const char *at = text;
    if (!is_letter(es_utf8_next(&at)))
        return 0;
    at = skip_name_characters(at);
    if (at[-1] == '_' && *at == '{') { /* a subscript as in LaTeX */
        const char *end = skip_name_characters(at + 1);
        if (*end == '}')
            at = end + 1;
    }
    return (size_t)(at - text);
}

/* Maps the styled alphabets of equation editors, and variant forms, to ordinary letters. */
static uint32_t plain_letter(uint32_t c)
{
    static const uint32_t variants[][2] = {{0xb5, 0x3bc},   {0x3d1, 0x3b8}, {0x3d5, 0x3c6},
                                           {0x3f1, 0x3c1},  {0x3f5, 0x3b5}, {0x210e, 'h'},
                                           {0x211b, 'R'},   {0x211c, 'R'},  {0x2113, 'l'},
                                           {0x2126, 0x3a9}, {0x2206, 0x394}};
    static const uint32_t styled_variants[] = {0x3b5, 0x3b8, 0x3ba, 0x3c6, 0x3c1, 0x3c0};
    if (within(c, 0x1d400, 0x1d6a3)) {
        uint32_t letter = (c - 0x1d400) % 52;
        return letter < 26 ? 'A' + letter : 'a' + letter - 26;
    }
    if (within(c, 0x1d6a8, 0x1d7c9)) {
        uint32_t letter = (c - 0x1d6a8) % 58;
        if (letter >= 52)
            return styled_variants[letter - 52];
        return letter < 26 ? 0x391 + letter : 0x3b1 + letter - 26;
    }
    for (size_t i = 0; i < sizeof variants / sizeof *variants; i++)
        if (c == variants[i][0])
            return variants[i][1];
    return c;
}

/* Steps past one character and writes its plain spelling, which may be empty. */
static void spell(const char **at, char piece[PIECE_SIZE])
{
    static const char greek[][PIECE_SIZE] = {
        "alpha", "beta",   "gamma",   "delta", "epsilon", "zeta",    "eta",  "theta", "iota",
        "kappa", "lambda", "mu",      "nu",    "xi",      "omicron", "pi",   "rho",   "sigma",
        "sigma", "tau",    "upsilon", "phi",   "chi",     "psi",     "omega"};
    const char *start = *at;
    uint32_t c = es_utf8_next(at);
    c = c < 0x80 ? c : plain_letter(c);
    memset(piece, 0, PIECE_SIZE);
    if (c == '_' || c == '{' || c == '}')
        return;
    if (c < 0x80) {
        piece[0] = (char)c;
    } else if (within(c, 0x3b1, 0x3c9)) {
        memcpy(piece, greek[c - 0x3b1], PIECE_SIZE);
    } else if (within(c, 0x391, 0x3a9)) {
        memcpy(piece, greek[c - 0x391], PIECE_SIZE);
        piece[0] += 'A' - 'a';
    } else if (is_prime(c)) {
        piece[0] = '\'';
    } else if (subscript(c)) {
        piece[0] = subscript(c);
    } else {
        memcpy(piece, start, (size_t)(*at - start));
    }
}

static void make_key(const char *name, char key[KEY_SIZE])
{
    size_t length = 0;
    key[0] = '\0';
    while (*name && length + PIECE_SIZE <= KEY_SIZE) {
        spell(&name, key + length);
        length += strlen(key + length);
    }
}

static bool has_key(const char *name, const char *key, bool any_case)
{
    while (*name) {
        char piece[PIECE_SIZE];
        spell(&name, piece);
        size_t length = strlen(piece);
        if ((any_case ? strncasecmp : strncmp)(key, piece, length) != 0)
            return false;
        key += length;
    }
    return !*key;
}

int es_name_exact(const char *const *names, int count, const char *name)
{
    for (int i = 0; i < count; i++)
        if (strcmp(names[i], name) == 0)
            return i;
    return ES_NAME_UNKNOWN;
}

static int find_alike(const char *const *names, int count, const char *name, bool any_case)
{
    int found = ES_NAME_UNKNOWN;
    char key[KEY_SIZE];
    make_key(name, key);
    for (int i = 0; i < count; i++)
        if (has_key(names[i], key, any_case))
            found = found == ES_NAME_UNKNOWN ? i : ES_NAME_AMBIGUOUS;
    return found;
}

int es_name_find(const char *const *names, int count, const char *name)
{
    int found = es_name_exact(names, count, name);
    return found >= 0 ? found : find_alike(names, count, name, false);
}

int es_name_find_any_case(const char *const *names, int count, const char *name)
{
    return find_alike(names, count, name, true);
}

static int least(int a, int b)
{
    return a < b ? a : b;
}

/* Edits between two words, counting a swap of neighbours as one and letter case as none. */
static int edit_distance(const char *a, const char *b)
{
    int rows[3][KEY_SIZE] = {{0}};
    int m = (int)strlen(a), n = (int)strlen(b);
    for (int j = 0; j <= n; j++)
        rows[0][j] = j;
    for (int i = 1; i <= m; i++) {
        int *row = rows[i % 3];
        const int *above = rows[(i + 2) % 3], *two_above = rows[(i + 1) % 3];
        row[0] = i;
        for (int j = 1; j <= n; j++) {
            int change = strncasecmp(a + i - 1, b + j - 1, 1) != 0;
            row[j] = least(least(above[j], row[j - 1]) + 1, above[j - 1] + change);
            if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1])
                row[j] = least(row[j], two_above[j - 2] + 1);
        }
    }
    return rows[m % 3][n];
}

const char *es_suggest(es_suggestion *suggestion, const char *const *names, int count)
{
    char word[KEY_SIZE], candidate[KEY_SIZE];
    make_key(suggestion->word, word);
    int length = (int)strlen(word);
    int allowed = (length >= 2) + (length >= 5) + (length >= 10);
    for (int i = 0; i < count; i++) {
        make_key(names[i], candidate);
        int distance = edit_distance(word, candidate);
        if (distance > allowed || (suggestion->text[0] && distance >= suggestion->distance))
            continue;
        suggestion->distance = distance;
        (void)snprintf(suggestion->text, sizeof suggestion->text, "; did you mean '%s'?", names[i]);
    }
    return suggestion->text;
}
