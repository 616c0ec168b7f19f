//! What several targets check.

use arcwise_converter::{convert_bytes, origins_in_bytes};
use arcwise_format::Native;

/// The input gives a valid native file with an origin for each constraint, or an error of one line.
pub fn convert(input: &[u8]) {
    match convert_bytes("input", input) {
        Ok(bytes) => {
            let native = Native::from_bytes(bytes).expect("the converter writes only valid files");
            read_whole(&native);
            let origins = origins_in_bytes("input", input).expect("it was read before");
            assert_eq!(origins.constraints.len(), native.constraint_count());
        }
        Err(error) => assert!(!error.to_string().contains(['\n', '\r'])),
    }
}

/// Nothing that a user may ask of an open file panics.
pub fn read_whole(native: &Native) {
    assert_eq!(native.constraints().count(), native.constraint_count());
    assert!([0, native.constraint_count()].contains(&native.instance().constraints.len()));
    for index in 0..native.relation_count() as u32 {
        let table = native.table(index);
        assert!(native.costs(index).is_none_or(|costs| costs.rows.len() == table.rows() && table.star.is_none()));
    }
}
