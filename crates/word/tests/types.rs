//! The rules that the shared types keep.

use shword_word::{
    AssociativeArray, Budget, ErrorKind, Fields, Key, Limit, Limits, Origin, Scope, TaggedText,
    Variable, VariableMap,
};

#[test]
fn runs_merge_and_only_quoted_emptiness_counts() {
    let mut text = TaggedText::new();
    text.push(b"", Origin::Expanded);
    text.write(Origin::Quoted, |_| ());
    assert!(text.is_empty());
    for (bytes, origin) in [("a", Origin::Literal), ("b", Origin::Literal), ("", Origin::Quoted)] {
        text.push(bytes.as_bytes(), origin);
    }
    text.push(b"cd", Origin::Expanded);
    insta::assert_snapshot!(text, @"ab«»⟨cd⟩");
    insta::assert_snapshot!(text.field(1..3), @"b⟨c⟩");
}

#[test]
fn fields_keep_empty_ones_and_refuse_to_mangle_bytes() {
    let fields = Fields::from_iter([&b""[..], b"a", b"\xff"]);
    assert_eq!(fields, [&b""[..], b"a", b"\xff"]);
    assert_eq!(fields.to_strings().unwrap_err().kind(), ErrorKind::Encoding);
}

#[test]
fn a_budget_refuses_what_would_pass_a_limit() {
    let mut budget = Budget::new(Limits::new().with(Limit::Bytes, 10));
    assert_eq!(budget.spend(Limit::Bytes, 10), Ok(()));
    let error = budget.spend(Limit::Bytes, 1).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Limit(Limit::Bytes));
    assert!(error.help().unwrap().contains("--limit bytes=N"));
}

#[test]
fn assignments_hide_the_callers_variables() {
    let mut scope = Scope::new(&[("x", "old")]);
    scope.get_mut("x").value.set_element(Key::Index(1), b"new".to_vec());
    assert_eq!(scope.get("x"), Some(Variable::indexed(["old", "new"])));
    assert_eq!(scope.names(), ["IFS", "x"]);
}

#[test]
fn associative_arrays_list_their_keys_as_bash_does() {
    let array = AssociativeArray::from_iter(["one", "two", "three", "four"].map(|key| (key, "")));
    let keys: Fields = array.iter().map(|(key, _)| key).collect();
    assert_eq!(keys, ["four", "two", "three", "one"]);
}

#[test]
fn a_map_of_any_size_holds_each_name_once() {
    let (mut map, mut model) = (VariableMap::new(), std::collections::BTreeMap::new());
    for step in 0..2000_usize {
        let name = format!("v{}", step * step / 7 % (1 + step / 100));
        if step % 3 == 0 {
            assert_eq!(map.remove(&name), model.remove(&name));
        } else {
            map.insert(&name, step.to_string());
            model.insert(name, Variable::from(step.to_string()));
        }
        assert!(map.iter().eq(model.iter().map(|(name, variable)| (name.as_str(), variable))));
        assert!(model.iter().all(|(name, variable)| map.get(name).as_ref() == Some(variable)));
    }
}

#[test]
fn a_part_is_pushed_as_its_copy_would_be() {
    let text: Vec<u8> = (0..40).collect();
    for room in [0, 15, 16, 64] {
        for part in (0..=40).flat_map(|start| (start..=40).map(move |end| start..end)) {
            let mut fields = Fields::with_capacity(0, room);
            fields.push_part(&text, part.clone());
            fields.push_part(&text, 1..3);
            assert_eq!(fields, Fields::from_iter([&text[part], &text[1..3]]));
        }
    }
}

#[test]
fn a_map_keeps_the_order_of_insertion_through_removals() {
    let mut map = VariableMap::new();
    let mut list = Vec::<String>::new();
    let mut random = 1_u32;
    for turn in 0..6000 {
        random = random.wrapping_mul(1_664_525).wrapping_add(1_013_904_223);
        let name = format!("v{}", (random >> 16) % 24);
        // The map fills and drains by turns, so that it gains and loses its index.
        if (random >> 28 < 2) == (turn / 200 % 2 == 0) {
            assert_eq!(map.remove(&name).is_some(), list.contains(&name));
            list.retain(|other| *other != name);
        } else {
            list.extend((!list.contains(&name)).then(|| name.clone()));
            map.insert(&name, &name);
        }
        assert!(map.iter_inserted().map(|(name, _)| name).eq(&list) && map.len() == list.len());
        assert!(list.iter().all(|name| map.get(name) == Some(name.into())));
    }
}
