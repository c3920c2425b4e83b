#!/usr/bin/env node
require("../dist/walk.js").main();
