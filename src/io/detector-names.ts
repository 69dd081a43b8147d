/** What headers, channels and groups call the detectors. */
import { usualName } from "../detectors/detectors.js";

const SITE_WORDS = new Map([
  ["hanford", "H1"],
  ["lho", "H1"],
  ["livingston", "L1"],
  ["llo", "L1"],
  ["virgo", "V1"],
  ["kagra", "K1"],
  ["geo", "G1"],
  ["geo600", "G1"],
]);
const CODE = /^(?:[HLVKGIE]\d|ET\d|CE|A1)$/;

const wordsOf = (text: string): string[] => text.split(/[^A-Za-z\d]+/);

/** Whether a label, such as LIGO_Hanford_PSD or H1:STRAIN, has the detector's name as one of its words. */
export function namesDetector(label: string, detector: string): boolean {
  const wanted = usualName(detector).toUpperCase();
  return wordsOf(label).some(
    (word) => (SITE_WORDS.get(word.toLowerCase()) ?? usualName(word.toUpperCase())) === wanted,
  );
}

/** The first word such as H1 in a text. */
export const detectorIn = (text: string): string | undefined => wordsOf(text).find((word) => CODE.test(word));

/** The detector that a label names in any way, such as psd_h1 or Hanford. */
export function detectorOfLabel(label: string): string | undefined {
  const sites = wordsOf(label).map((word) => SITE_WORDS.get(word.toLowerCase()));
  return detectorIn(label.toUpperCase()) ?? sites.find(Boolean);
}
