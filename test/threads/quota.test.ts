import { expect, it } from "vitest";
import { coreQuota } from "../../src/threads/quota.js";

const first = (quota) => ({
  "cpu,cpuacct/cpu.cfs_quota_us": `${quota}\n`,
  "cpu,cpuacct/cpu.cfs_period_us": "100000\n",
});

it.each([
  ["no control groups", "", {}, Infinity],
  ["no limit", "0::/\n", { "cpu.max": "max 100000\n" }, Infinity],
  ["a container", "0::/\n", { "cpu.max": "250000 100000\n" }, 2],
  ["less than a core", "0::/\n", { "cpu.max": "20000 100000\n" }, 1],
  ["a limit on an ancestor", "0::/a/b\n", { "a/b/cpu.max": "800000 100000\n", "a/cpu.max": "150000 50000\n" }, 3],
  ["version 1, with the host's path", "5:cpuset:/\n4:cpu,cpuacct:/docker/1f\n", first(400_000), 4],
  ["version 1 with no limit", "4:cpu,cpuacct:/\n", first(-1), Infinity],
])("reads the quota of %s", (_, groups, files, cores) => {
  const read = (path) => (path === "/proc/self/cgroup" ? groups : (files[path.replace("/sys/fs/cgroup/", "")] ?? ""));
  expect(coreQuota(read)).toBe(cores);
});
