import { answerByName } from "./by-name.js";

answerByName().then(console.log);
