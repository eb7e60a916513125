#!/usr/bin/env node
import { loadProgram } from "./load-program.js";

const { program } = await loadProgram();
process.exitCode = await program.run(process.argv.slice(2), program.processTerminal());
