import { drawNetlist } from "../../../templates/browser/netlist_svg.js";
import { messageOf } from "../../files/error.ts";
import type { LayoutAnswer, LayoutJob } from "./layout_protocol.ts";

async function draw(job: LayoutJob): Promise<string> {
  if ("dot" in job) {
    // Graphviz prints a message for each edge that it has to route again. A real failure is thrown.
    console.error = () => {};
    return (await (await import("@viz-js/viz")).instance()).renderString(job.dot, { format: "svg" });
  }
  // If `self` exists, netlistsvg's layout engine assumes that it is running as its own worker, and exports
  // nothing.
  Object.defineProperty(globalThis, "self", { value: undefined });
  const [netlistsvg, skin] = await Promise.all([
    import("netlistsvg"),
    import("netlistsvg/lib/default.svg", { with: { type: "text" } }),
  ]);
  return drawNetlist(netlistsvg.default, skin.default, job.module);
}

const reply: (answer: LayoutAnswer) => void = Reflect.get(globalThis, "postMessage");

addEventListener("message", async (event) => {
  reply(
    await draw((event as MessageEvent<LayoutJob>).data).then(
      (svg) => ({ svg }),
      (error) => ({ error: messageOf(error) }),
    ),
  );
});
