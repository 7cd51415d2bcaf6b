//! The WGSL that every shader of an array is linked from.

use super::draws::Draws;
use super::key::Key;
use super::permutation::MOST_WALKS;
use super::task::Method;
use crate::arithmetic::halves;
use crate::distributions::{Shape, ValueType};
use crate::generators::algorithm::{Keyed, generator_piece};
use crate::generators::{Output, identity};
use crate::linker::{Linker, Piece};
use crate::wgsl::sampler_piece;

/// The generator that distributions read in an array: the draws of one element after another.
/// `rejects` says whether any element may take more than its first draws.
pub(super) fn elements(generator: &dyn Keyed, rejects: bool) -> Piece {
    let piece = Piece::new(include_str!("../../shaders/arrays/element.wgsl"))
        .part(generator_piece(generator))
        .constant("MS_ARRAY_REJECTS", rejects)
        .text(if generator.seeks() {
            include_str!("../../shaders/arrays/sequence.wgsl")
        } else {
            include_str!("../../shaders/arrays/chunks.wgsl")
        });
    Output::FULL.describe(piece)
}

/// `ms_array` and `ms_array_key`.
pub(super) fn keys(key: Key) -> Piece {
    let mut piece =
        Piece::new(include_str!("../../shaders/arrays/key.wgsl")).using(&identity::SHADER);
    let [[a, b, c, d], [e, f, g, h]] = [key.words(), key.identity().words()];
    piece.text += &format!(
        "const MS_ARRAY_KEY = vec4({a}u, {b}u, {c}u, {d}u);\n\
         const MS_ARRAY_IDENTITY = vec4({e}u, {f}u, {g}u, {h}u);\n"
    );
    piece
}

/// Adds a distribution under a stem such as `dist0`, with `ms_{stem}_array_valid`, `_array_value`
/// and `_array_alone`.
pub(super) fn add_method(
    linker: &mut Linker,
    stem: &str,
    (method, shape): (Method<'_>, Shape),
    Draws { generator, first, .. }: Draws<'_>,
) {
    let number = |piece: Piece| {
        let piece = piece.text(include_str!("../../shaders/arrays/number.wgsl"));
        piece.constant("MS_DIST_WORDS", shape.words() as u32)
    };
    let piece = match method {
        Method::Fixed(sampler) => sampler_piece(sampler, generator, shape)
            .text(include_str!("../../shaders/arrays/fixed.wgsl")),
        Method::Varying(family) => {
            number(family.shader().text(include_str!("../../shaders/arrays/varying.wgsl")))
        }
        Method::Permutation(ordering) => number(
            Piece::new(include_str!("../../shaders/arrays/permutation.wgsl"))
                .using(&identity::SHADER)
                .constant("MS_DIST_SHUFFLES", ordering.shuffles())
                .constant("MS_DIST_WALKS", MOST_WALKS),
        ),
    };
    let invalid = match shape.value_type {
        ValueType::F32 => f32::MIN.to_bits(),
        ValueType::F64 => halves(f64::MIN.to_bits())[1],
        _ => u32::MAX,
    };
    let piece = (piece.text(include_str!("../../shaders/arrays/alone.wgsl")))
        .constant("MS_DIST_ARRAY_DRAWS", first)
        .constant("MS_DIST_ARRAY_INVALID", invalid);
    linker.piece(piece, "dist", stem);
}
