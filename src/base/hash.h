/* Non-cryptographic 64-bit hashing. Result files store these values, so they must never change. */
#ifndef ES_BASE_HASH_H
#define ES_BASE_HASH_H

#include <stddef.h>
#include <stdint.h>
#include <string.h>

/* Folds `word` into `hash` with the SplitMix64 finaliser. */
static inline uint64_t es_hash_word(uint64_t hash, uint64_t word)
{
    uint64_t z = (hash ^ word) + 0x9e3779b97f4a7c15U;
    z = (z ^ (z >> 30)) * 0xbf58476d1ce4e5b9U;
    z = (z ^ (z >> 27)) * 0x94d049bb133111ebU;
    return z ^ (z >> 31);
}

static inline uint64_t es_hash_bytes(uint64_t hash, const void *bytes, size_t length)
{
    const unsigned char *at = bytes;
    for (size_t done = 0; done < length; done += 8) {
        uint64_t word = 0;
        memcpy(&word, at + done, length - done < 8 ? length - done : 8);
        hash = es_hash_word(hash, word);
    }
    return es_hash_word(hash, length);
}

/* Maps a hash into (0, 1). */
static inline double es_hash_unit(uint64_t hash)
{
    return ((double)(hash >> 12) + 0.5) * 0x1p-52;
}

#endif
