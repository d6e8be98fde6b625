/* The one module that the page loads. Each of these adds its own components, actions and listeners. */
import "./plots/index.mjs";
