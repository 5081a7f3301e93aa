//! What a build with few features does. `cargo xtask features` runs these in such builds.

#[test]
fn values_need_no_feature() {
    let text = r"${NO_SUCH:-${CARGO_PKG_NAME%word}}\$$${CARGO_PKG_NAME:2:3}${CARGO_PKG_NAME^^}";
    assert_eq!(shword::value(text).unwrap(), r"sh\$worSHWORD");
    assert_eq!(shword::value_path("~/a").unwrap(), shword::expand_tilde("~/a"));
    let error = shword::value("a/$NO_SUCH/b").unwrap_err();
    assert_eq!((error.message(), error.span().unwrap().range()), ("NO_SUCH is not set", 2..10));
}

#[cfg(not(feature = "commands"))]
#[track_caller]
fn assert_names(feature: &str, result: shword::Result<impl std::fmt::Debug>) {
    let error = result.unwrap_err();
    assert_eq!(error.kind(), shword::ErrorKind::Unsupported);
    assert!(error.message().contains(&format!("feature `{feature}`")), "{error}");
}

#[cfg(not(feature = "expander"))]
#[test]
fn what_needs_the_pipeline_names_its_feature() {
    for text in ["${#HOME}", "${HOME:1+1}", "${NO_SUCH:=a}", "${HOME@P}", "${HOME[0]}"] {
        assert_names("expander", shword::value(text));
    }
}

#[cfg(all(
    feature = "expander",
    not(any(feature = "commands", feature = "glob", feature = "prompt"))
))]
#[test]
fn a_stage_that_is_left_out_names_its_feature() {
    assert_eq!(shword::args("[ {a,b} '*' $((6*7)) ]").unwrap(), ["[", "a", "b", "*", "42", "]"]);
    for text in ["*.toml", "Cargo.tom[l]", "${NO_SUCH:-*}", "{a,?}"] {
        assert_names("glob", shword::args(text));
    }
    for text in ["$(true)", "`true`", "<(true)", "$(<Cargo.toml)"] {
        assert_names("commands", shword::args(text));
    }
    assert_names("prompt", shword::value("${CARGO_PKG_NAME@P}"));
}
