import type { Method } from "semidef";

/** What the command line asks of the suites. */
export interface Settings {
  /** A folder of SDPA or CBF files. Absent: generated problems. */
  folder: string | undefined;
  /** A folder of Gset graphs. */
  graphs?: string | undefined;
  /** The folder of a built, earlier release. */
  baseline?: string | undefined;
  /** Which of the sets in the folder's index.json. */
  set: string;
  only: RegExp | undefined;
  method?: Method | undefined;
  peers: boolean;
  browser: boolean;
  /** Where to write the performance profile. */
  profile: string | undefined;
  /** Seconds for one run of any solver. */
  timeLimit: number;
  /** An empty folder that is removed at the end. */
  scratch: string;
}
