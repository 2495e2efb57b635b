import("./answer.js")
  .then(({ answer }) => answer(require("semidef"), require("semidef/formats"), require("semidef/linalg")))
  .then(console.log);
