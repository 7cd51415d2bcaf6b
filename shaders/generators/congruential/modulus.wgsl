// The generator's modulus, as modular.wgsl takes it.
const MS_GEN_MODULUS = vec4(MS_GEN_TOP_RESIDUE, MS_GEN_RECIPROCAL);
