#include "base/utf8.h"

uint32_t es_utf8_next(const char **at)
{
    static const uint32_t least[] = {0, 0x80, 0x800, 0x10000};
    const unsigned char *bytes = (const unsigned char *)*at;
    uint32_t c = bytes[0];
    *at += c != 0;
    if (c < 0x80)
        return c;
    if (c < 0xc2 || c > 0xf4)
        return ES_BAD_CHARACTER;
    int more = 1 + (c >= 0xe0) + (c >= 0xf0);
    c &= 0x3fU >> more;
    for (int i = 1; i <= more; i++) {
        if ((bytes[i] & 0xc0) != 0x80)
            return ES_BAD_CHARACTER;
        c = c << 6 | (bytes[i] & 0x3fU);
    }
    if (c < least[more] || c > 0x10ffff || (c >= 0xd800 && c <= 0xdfff))
        return ES_BAD_CHARACTER;
    *at += more;
    return c;
}

int es_utf8_count(const char *text, size_t bytes)
{
    int count = 0;
    for (size_t i = 0; i < bytes; i++)
        count += ((unsigned char)text[i] & 0xc0) != 0x80;
    return count;
}

bool es_is_space(uint32_t c)
{
    return c == ' ' || (c >= '\t' && c <= '\r') || c == 0xa0 || (c >= 0x2000 && c <= 0x200a) ||
           c == 0x202f || c == 0x205f || c == 0x3000;
}

bool es_is_invisible(uint32_t c)
{
    return (c >= 0x200b && c <= 0x200f) || c == 0x2060 || c == 0x2061 || c == 0xfeff;
}

bool es_is_minus(uint32_t c)
{
    return c == '-' || c == 0x2212 || (c >= 0x2010 && c <= 0x2014) || c == 0xfe63 || c == 0xff0d;
}
