/* What the classic scripts and Dash leave in the global scope, for modules to import. classic.d.mts has the types.
 * Each takes another name here, since one of its own would hide the global.
 */
/* global React, Plotly, act, actions, element, figures, files, jobs, notify, nullcline_components, painter,
   plots, rasters, scene, seeds, server, useValue */
const _React = React;
const _Plotly = Plotly;
const _act = act;
const _actions = actions;
const _element = element;
const _figures = figures;
const _files = files;
const _jobs = jobs;
const _notify = notify;
const _painter = painter;
const _plots = plots;
const _rasters = rasters;
const _scene = scene;
const _seeds = seeds;
const _server = server;
const _useValue = useValue;
export const components = nullcline_components;
export {
  _React as React,
  _Plotly as Plotly,
  _act as act,
  _actions as actions,
  _element as element,
  _figures as figures,
  _files as files,
  _jobs as jobs,
  _notify as notify,
  _painter as painter,
  _plots as plots,
  _rasters as rasters,
  _scene as scene,
  _seeds as seeds,
  _server as server,
  _useValue as useValue,
};
