// What the likelihood and the matched filter share. Strain squared would underflow, so the spectra come without their
// scale, and the data whitened.
// include layout
// include turns

struct Network { bins: i32, firstBin: i32, endBin: i32, detectors: i32 }

@group(0) @binding(5) var<uniform> network: Network;
// [row][bin]: plus and cross.
@group(0) @binding(6) var spectra: Table;
// [detector][bin]: the whitened data's conjugate, and the factor that whitens a template.
@group(0) @binding(7) var data: Table;
