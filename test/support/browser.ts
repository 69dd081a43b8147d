import { chromium } from "playwright-core";

/** The system's Chromium (or $CHROMIUM), with SwiftShader as its WebGPU adapter or with no adapter at all. */
export async function launch({ webgpu }) {
  return chromium.launch({
    executablePath: process.env.CHROMIUM ?? "/usr/bin/chromium",
    chromiumSandbox: process.getuid?.() !== 0,
    args: webgpu
      ? ["--enable-unsafe-webgpu", "--use-webgpu-adapter=swiftshader"]
      : ["--disable-features=WebGPU,WebGPUService", "--disable-gpu"],
  });
}
