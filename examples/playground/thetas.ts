import type { Method, ThetaName } from "semidef";

export interface ThetaEntry {
  name: ThetaName;
  /** The paper's name for it. */
  symbol: string;
  formula: string;
  /** The first is the method that it belongs to. */
  methods: Method[];
}

export const THETAS: ThetaEntry[] = [
  { name: "exponential", symbol: "θ₁", formula: "exp u", methods: ["penalty"] },
  { name: "modified-log", symbol: "θ₂", formula: "−log(1 − u)", methods: ["barrier"] },
  { name: "modified-hyperbolic", symbol: "θ₃", formula: "u/(1 − u)", methods: ["barrier"] },
  { name: "log", symbol: "θ₄", formula: "−log(−u)", methods: ["barrier", "primal-dual"] },
  { name: "inverse", symbol: "θ₅", formula: "−1/u", methods: ["barrier"] },
  { name: "softplus", symbol: "θ₆", formula: "log(1 + exp u)", methods: ["penalty", "two-parameter"] },
  { name: "squareplus", symbol: "θ₇", formula: "(u + √(u² + 4))/2", methods: ["penalty", "two-parameter"] },
];
