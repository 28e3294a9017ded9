// The tabs of a yard, in their order. Each `view(yard)` describes its screen, and `T.tabs` names it.
// A tab with a `sheet` shows the number of the open sheet of that kind.

import { arrivalsTab } from "./arrivals.js";
import { backupsTab } from "./backups.js";
import { carsTab } from "./car_list.js";
import { historyTab } from "./history.js";
import { pullTab } from "./pull.js";
import { reportTab } from "./report.js";
import { yardTab } from "./yard.js";

export const TABS = {
  pull: { view: pullTab, sheet: "pull" },
  arrivals: { view: arrivalsTab, sheet: "arrival" },
  yard: { view: yardTab },
  cars: { view: carsTab },
  history: { view: historyTab },
  report: { view: reportTab },
  backups: { view: backupsTab },
};
