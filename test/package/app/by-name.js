import * as semidef from "semidef";
import * as formats from "semidef/formats";
import * as linalg from "semidef/linalg";
import { answer } from "./answer.js";

export const answerByName = () => answer(semidef, formats, linalg);
