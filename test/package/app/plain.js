import { answerByPath } from "./by-path.js";

answerByPath().then(console.log, (error) => console.log(JSON.stringify({ code: error.code, message: error.message })));
