/** LALSuite's values, so that physical units agree to rounding. */
export const SOLAR_MASS_SECONDS = 4.925490947641267e-6;
export const SOLAR_MASS_METRES = 1476.6250380501247;
export const MEGAPARSEC_METRES = 3.085677581491367e22;
export const SPEED_OF_LIGHT = 299792458;
export const GRAVITATIONAL_CONSTANT = 6.6743e-11;
