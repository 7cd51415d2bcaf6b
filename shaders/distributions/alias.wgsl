// Walker's alias method. The twin of distributions/alias.rs.

// There are 2^width columns, two to a quad. The top bits choose one. Its low `width` bits are its
// alias, and the rest are the share that it keeps.
fn ms_alias_pick(table: u32, width: u32, bits: vec2<u32>) -> u32 {
    let index = bits.y >> (32u - width);
    let pair = ms_table(table, index >> 1u);
    let column = select(pair.xy, pair.zw, (index & 1u) != 0u);
    let other = column.x & ((1u << width) - 1u);
    return select(other, index, ms_less64(ms_shl64(bits, width), vec2(column.x - other, column.y)));
}
