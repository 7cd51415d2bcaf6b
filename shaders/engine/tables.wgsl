// Read-only data. `table` is an offset that the composer defines.

fn ms_table(table: u32, quad: u32) -> vec4<u32> {
    return ms_tables[table + quad];
}

fn ms_table_word(table: u32, word: u32) -> u32 {
    return ms_pick(ms_table(table, word / 4u), word);
}
