// Importing this turns threads on, for these functions wherever they are imported from, and for models.
import { recruitBy } from "../wasm/team.js";
import { openAhead, PoolTeam } from "./teams.js";

export { iterate, solve, solveAsync } from "../solve.js";

recruitBy((threads) => new PoolTeam(threads));
openAhead();
