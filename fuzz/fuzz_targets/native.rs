//! Under a valid header and checksum, any bytes are refused or can be read whole. In version 1 they are also the one
//! encoding of what is read from them.

#![no_main]

use arcwise_format::{Instance, Native, Relation, encode};

/// The magic, and then the version.
const MAGIC_BYTES: usize = 12;
const HEADER_BYTES: usize = 16;

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    drop(Native::from_bytes(data.to_vec()));

    let Some(body) = data.get(HEADER_BYTES..data.len().saturating_sub(size_of::<u32>())) else { return };
    let magic = &encode(&Instance::default(), &[])[..MAGIC_BYTES];
    for version in [1u32, 2] {
        let mut file = [magic, &version.to_le_bytes(), body].concat();
        file.extend(crc32fast::hash(&file).to_le_bytes());
        let Ok(native) = Native::from_bytes(file.clone()) else { continue };
        arcwise_fuzz::read_whole(&native);
        if version == 1 {
            let relations = (0..native.relation_count() as u32).map(|index| native.relation(index));
            let relations: Vec<_> = relations.map(|it| (it.semantics, it.arity, cells(it))).collect();
            assert_eq!(encode(native.instance(), &relations), file);
        }
    }
});

fn cells(relation: Relation) -> Vec<i32> {
    let row = |row| (0..relation.arity).map(move |column| relation.value(row, column));
    (0..relation.rows()).flat_map(row).collect()
}
