export {
  addHolder,
  addPlaces,
  clearFlatRecord,
  flatRecord,
  flatValue,
  gaveUp,
  placeOf,
  putBytes,
  recordHolder,
  setPlace,
} from "./flat-record.ts";
export { flatImageReader } from "./from-image.ts";
export { flatImageWriter } from "./to-image.ts";
export { occurrenceTrimmer } from "./trim.ts";
