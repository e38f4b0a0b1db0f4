// In clingo 5.6.2, `mix_hash` calls `hash_mix(hash)` and drops the result. The keys of an index on one
// argument then share a few buckets, and a join takes quadratic time. That call picks this overload,
// which mixes in place.
#pragma once

#include <cstddef>
#include <cstdint>

namespace Gringo {

inline std::size_t hash_mix(std::size_t &hash) {
    std::uint64_t mixed = hash;
    mixed = (mixed ^ (mixed >> 33)) * 0xff51afd7ed558ccdULL;
    mixed = (mixed ^ (mixed >> 33)) * 0xc4ceb9fe1a85ec53ULL;
    return hash = static_cast<std::size_t>(mixed ^ (mixed >> 33));
}

} // namespace Gringo
