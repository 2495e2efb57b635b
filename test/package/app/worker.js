import { answerByPath } from "./by-path.js";

answerByPath().then((json) => postMessage(json));
