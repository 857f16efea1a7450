const names = new Map(
  Object.entries({
    A1: "Update Record",
    A4: "Update Record",
    BT: "Backout Trans",
    C1: "Checkpoint",
    C3: "Checkpoint",
    C5: "Write Log Data",
    CL: "Close Session",
    E1: "Delete Record",
    E4: "Delete Record",
    ET: "End Trans",
    HI: "Hold Record",
    L1: "Read ISN",
    L2: "Read Physical",
    L3: "Read Logical",
    L4: "Read ISN Hold",
    L5: "Read Phys Hold",
    L6: "Read Log Hold",
    L9: "Read Values",
    LF: "Read FDT",
    MC: "Multi Call",
    N1: "Add Record",
    N2: "Add With ISN",
    OP: "Open Session",
    RC: "Release CID",
    RE: "Read ET Data",
    RI: "Release Record",
    S1: "Find",
    S2: "Find Sorted",
    S4: "Find Hold",
    S5: "Find Coupled",
    S8: "Combine Lists",
    S9: "Sort List",
  }),
);

/** The name that reports show, at most 14 characters long. */
export function commandName(code: string): string {
  return names.get(code) ?? "Unknown";
}
