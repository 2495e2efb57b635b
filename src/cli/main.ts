// The entry of the bundle that both commands run.
import { csdp } from "./csdp/command.js";
import { restoreEngine } from "./engine.js";
import { EXIT } from "./failure.js";
import { semidef } from "./semidef.js";
import type { Ending } from "./task.js";

const COMMANDS = { semidef, "semidef-csdp": csdp };

export type CommandName = keyof typeof COMMANDS;

export function main(name: CommandName, args: string[]): Promise<Ending> {
  return COMMANDS[name](args)
    .catch(() => ({ exitCode: EXIT.unwritable }))
    .finally(restoreEngine);
}
