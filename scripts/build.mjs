await import("./kernels.mjs");
