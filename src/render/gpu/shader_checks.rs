//! What the tests of every pass ask of its shader.

use naga::back::{hlsl, msl, pipeline_constants};
use naga::valid::{Capabilities, ValidationFlags, Validator};

/// Asserts that a Rust struct and the WGSL struct of the same name agree, field by field:
/// `assert_same_layout!(SOURCE, Mirror { foot, normal })`. WGSL may leave out the padding.
macro_rules! assert_same_layout {
    ($source:expr, $name:ident { $($field:ident),+ $(,)? }) => {
        assert_eq!(
            $crate::render::gpu::shader_checks::layout($source, stringify!($name)),
            (
                vec![$((stringify!($field).to_owned(), std::mem::offset_of!($name, $field))),+],
                size_of::<$name>(),
            ),
        )
    };
}
pub(crate) use assert_same_layout;

/// The names and offsets of a WGSL struct's members, and its size.
pub(crate) fn layout(source: &str, name: &str) -> (Vec<(String, usize)>, usize) {
    let module = parse(source);
    let (_, found) = module.types.iter().find(|(_, ty)| ty.name.as_deref() == Some(name)).unwrap();
    let naga::TypeInner::Struct { members, span } = &found.inner else { panic!("not a struct") };
    let offsets =
        members.iter().map(|member| (member.name.clone().unwrap(), member.offset as usize));
    (offsets.collect(), *span as usize)
}

/// Asserts that a shader needs no optional capability, and translates to MSL and HLSL.
/// Its `override` constants take their defaults.
pub(crate) fn assert_portable(source: &str) {
    let module = parse(source);
    let mut validator = Validator::new(ValidationFlags::all(), Capabilities::default());
    let info = validator.validate(&module).unwrap();
    let (module, info) =
        pipeline_constants::process_overrides(&module, &info, None, &Default::default()).unwrap();

    let options = msl::Options { lang_version: (2, 1), ..Default::default() };
    let (_, metal) = msl::write_string(&module, &info, &options, &Default::default()).unwrap();
    assert!(metal.entry_point_names.iter().all(Result::is_ok));

    let (mut text, options, pipeline) = (String::new(), Default::default(), Default::default());
    let direct3d = hlsl::Writer::new(&mut text, &options, &pipeline).write(&module, &info, None);
    assert!(direct3d.unwrap().entry_point_names.iter().all(Result::is_ok));
}

fn parse(source: &str) -> naga::Module {
    naga::front::wgsl::parse_str(source)
        .unwrap_or_else(|error| panic!("{}", error.emit_to_string(source)))
}
