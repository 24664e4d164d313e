const root = document.querySelector("#reference");

// Swagger's own layout has a title, a second <main> and a badge from another host.
function routesAlone({ React }) {
  function Layout({ getComponent, specSelectors }) {
    if (specSelectors.loadingStatus() !== "success") return null;
    const parts = [getComponent("SvgAssets"), getComponent("AuthorizeBtnContainer", true), getComponent("operations", true)];
    return React.createElement("div", { className: "swagger-ui" }, ...parts.map((part) => React.createElement(part)));
  }
  return { components: { Layout } };
}

SwaggerUIBundle({
  domNode: root,
  url: root.dataset.schema,
  plugins: [routesAlone],
  layout: "Layout",
  // Its colours are too faint to read.
  syntaxHighlight: false,
  requestInterceptor(request) {
    request.headers["X-CSRFToken"] = root.dataset.csrf;
    return request;
  },
});
