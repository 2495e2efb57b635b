import { answerByName } from "./by-name.js";

export default { test: async () => console.log(await answerByName()) };
