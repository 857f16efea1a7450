import type { PeriodicGroup } from "../fields.ts";
import { flatRecord } from "./flat-record.ts";
import { flatSlotsOf, isEmpty } from "./flat-slots.ts";

const { places } = flatRecord;

/** Sets the count of a group whose `count` holders are linked from `place`, as `trimOccurrences` would leave it. */
export function occurrenceTrimmer({ storedSlots }: PeriodicGroup): (place: number, count: number) => void {
  const members = flatSlotsOf(storedSlots);
  const keepsEmpty = storedSlots.some(({ suppressed }) => !suppressed);
  const isFilled = (holder: number): boolean => {
    for (const member of members) if (!isEmpty(member, holder)) return true;
    return false;
  };
  return (place, count) => {
    let kept = 0;
    for (let number = 1, holder = place; number <= count; number++) {
      holder = places[holder] as number;
      if (keepsEmpty || isFilled(holder)) kept = number;
    }
    places[place + 1] = kept;
  };
}
