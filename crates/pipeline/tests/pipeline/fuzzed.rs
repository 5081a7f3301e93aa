//! What the fuzz targets have found.

use shword_pipeline::Expander;
use shword_word::ErrorKind;

#[test]
fn a_name_listing_may_end_in_any_byte() {
    let expander = Expander::untrusted();
    assert_eq!(expander.expand(b"${!h\xe4").unwrap_err().kind(), ErrorKind::Syntax);
    assert_eq!(expander.expand(b"a${!h\xe4*}").unwrap(), ["a"]);
}
