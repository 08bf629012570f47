// One test file, because each file is a process of its own and the guest boots once.

import "./tarball.ts";
import "./devices.ts";
import "./interrupts.ts";
import "./safe_state.ts";
import "./commands.ts";
