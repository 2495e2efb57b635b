// What the build for threads imports.

/** Has the function of that table index called for each index below `count`, and returns when all calls have ended. */
export declare function share(task: u32, count: i32): void;
