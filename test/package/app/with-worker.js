new Worker("/worker.js", { type: "module" }).onmessage = ({ data }) => console.log(data);
