/* Long work, asked for a slice at a time. A figure lists the jobs that fill it: see components/jobs.py. */
const jobs = (() => {
  const MOST_KEPT = 24;
  const REDRAW_EVERY_MS = 400;
  const known = new Map();
  let listed = [];
  let wanted = [];

  const keyOf = (job) => JSON.stringify(job.request);

  /** An orbit diagram that lies under branches is begun when they are all done, and only if they call for it. */
  const waits = (job) => job.under && wanted.some((other) => !other.under && !other.done);
  const isNeeded = (job) => !job.under || (job.under.done && jobs.needOrbits(job.under));

  function pick() {
    wanted = [...new Set(listed)].filter(isNeeded); // variants that are alike share a job
    wanted.filter((job) => !job.running).forEach(run);
  }

  async function run(job) {
    job.running = true;
    let drawnAt = 0;
    while (wanted.includes(job) && !job.done && !job.cancelled && !waits(job)) {
      try {
        const slice = await server.post("_slice", { ...job.request, cursor: job.cursor });
        job.slices.push(figures.decode(slice));
        Object.assign(job, { cursor: slice.cursor, progress: slice.progress, done: slice.cursor === null });
      } catch (error) {
        job.slices.push({ warnings: [error.message] });
        job.done = true;
      }
      if (job.done) pick();
      if (job.done || job.cancelled || performance.now() - drawnAt > REDRAW_EVERY_MS) {
        drawnAt = performance.now();
        scene.announce("jobprogress", job.key);
      }
    }
    job.running = false;
  }

  function resume() {
    pick();
    scene.announce("jobprogress", null);
  }

  /** Work on these, and leave the others where they are, to be taken up again if they are wanted again. */
  function want(list) {
    listed = list.map(({ request }) => {
      const key = keyOf({ request });
      const job = known.get(key) ?? { key, request, slices: [], cursor: null, progress: 0 };
      known.delete(key);
      known.set(key, job);
      return job;
    });
    listed.forEach((job, i) => (job.under = list[i].under && known.get(keyOf(list[i].under))));
    [...known.keys()].slice(0, -MOST_KEPT).forEach((key) => known.delete(key));
    resume();
  }

  const gather = (list, part) => list.flatMap((job) => job.slices.flatMap((slice) => slice[part] ?? []));

  function ofVariant(trace, { colour, letter }) {
    const line = trace.line && { ...trace.line, color: colour };
    const marker = trace.marker && { ...trace.marker, line: { ...trace.marker.line, color: colour } };
    return { ...trace, ...(line && { line }), ...(marker && { marker }), name: trace.name && `${letter}: ${trace.name}` };
  }

  /** The figure with what its jobs have found so far. */
  function merged(figure) {
    const data = [...figure.data];
    const found = (figure.jobs ?? []).map((job) => wanted.find(({ key }) => key === keyOf(job)) ?? { slices: [] });
    found.forEach((job, i) => {
      const { view, variant } = figure.jobs[i];
      const traces = gather([job], "views").flatMap((views) => [view].flat().flatMap((name) => views[name] ?? []));
      data.push(...traces.map((trace) => (variant ? ofVariant(trace, variant) : trace)));
    });
    data.sort((a, b) => Boolean(a.marker) - Boolean(b.marker));
    return { ...figure, data, cells: gather(found, "cells"), dots: gather(found, "dots") };
  }

  function setCancelled(cancelled) {
    listed.forEach((job) => (job.cancelled = cancelled));
    resume();
  }

  Object.assign(actions, {
    "cancel-jobs": () => setCancelled(true),
    "resume-jobs": () => setCancelled(false),
  });
  return {
    keyOf,
    want,
    merged,
    wanted: () => wanted,
    found: (part) => gather(wanted, part),
    everFound: (part) => gather([...known.values()], part),
  };
})();
