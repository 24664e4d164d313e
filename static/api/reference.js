const root = document.querySelector("#reference");
const nothing = () => null;

SwaggerUIBundle({
  domNode: root,
  url: root.dataset.schema,
  // The validator is another host, and the page has its own heading.
  validatorUrl: null,
  plugins: [() => ({ components: { InfoContainer: nothing } })],
  defaultModelsExpandDepth: -1,
  requestInterceptor(request) {
    request.headers["X-CSRFToken"] = root.dataset.csrf;
    return request;
  },
});
