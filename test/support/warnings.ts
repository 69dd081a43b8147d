export const rowsWith = ({ warnings }, code) => warnings.find((warning) => warning.code === code)?.rows ?? [];
