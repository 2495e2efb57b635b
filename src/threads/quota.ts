// A container's share of the processors, which Node 20 does not count in. Linux states it in the files of a control group.

const ROOT = "/sys/fs/cgroup";

/** The cores' worth of time that one group allows, in either version of the interface. NaN or negative for no limit. */
function quotaOf(read: (path: string) => string, controllers: string, group: string): number {
  const [quota, period] =
    controllers === ""
      ? read(`${ROOT}${group}/cpu.max`).split(" ")
      : ["quota", "period"].map((name) => read(`${ROOT}/${controllers}${group}/cpu.cfs_${name}_us`));
  return Number.parseInt(quota, 10) / Number.parseInt(period, 10);
}

/**
 * The whole cores that the process's groups and their ancestors allow, or Infinity. It rounds down, since every thread
 * waits for one that is throttled. `read` gives the text of a file, and "" where there is none.
 */
export function coreQuota(read: (path: string) => string): number {
  let least = Infinity;
  for (const [, controllers, path] of read("/proc/self/cgroup").matchAll(/^\d+:([^:]*):(.*)$/gm)) {
    if (controllers !== "" && !controllers.split(",").includes("cpu")) continue;
    const names = path.replace(/\/$/, "").split("/");
    for (; names.length > 0; names.pop()) {
      const quota = quotaOf(read, controllers, names.join("/"));
      if (quota > 0) least = Math.min(least, quota);
    }
  }
  return Math.max(1, Math.floor(least));
}
