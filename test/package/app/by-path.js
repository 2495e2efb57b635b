import { answer } from "./answer.js";
import * as formats from "./node_modules/semidef/dist/esm/formats.js";
import * as semidef from "./node_modules/semidef/dist/esm/index.js";
import * as linalg from "./node_modules/semidef/dist/esm/linalg.js";

export const answerByPath = () => answer(semidef, formats, linalg);
