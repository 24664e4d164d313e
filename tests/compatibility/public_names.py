"""Lists a release's modules, their public names, and the arguments of each.

In a checkout of the release: python path/to/public_names.py > released-names.txt
"""

import ast
from pathlib import Path


def arguments(function):
    given = function.args
    positional = [argument.arg for argument in (*given.posonlyargs, *given.args)]
    required = len(positional) - len(given.defaults)
    names = [name + "?" * (at >= required) for at, name in enumerate(positional)]
    keywords = zip(given.kwonlyargs, given.kw_defaults, strict=True)
    names = [name + "/" * (at < len(given.posonlyargs)) for at, name in enumerate(names)]
    return names + [f"{key.arg}={'?' * bool(default)}" for key, default in keywords]


def fields(definition):
    own = [node for node in definition.body if isinstance(node, ast.AnnAssign)]
    return [node.target.id + "?" * bool(node.value) for node in own]


def public_names(body, *, in_engine, prefix=""):
    """Of the site, only functions and classes. Of the engine, also constants and members."""
    for node in body:
        if getattr(node, "name", "").startswith("_"):
            continue
        if isinstance(node, ast.FunctionDef):
            plain = not node.decorator_list
            yield (
                f"{prefix}{node.name}({','.join(arguments(node))})" if plain else prefix + node.name
            )
        elif isinstance(node, ast.ClassDef):
            is_dataclass = any("dataclass" in ast.unparse(each) for each in node.decorator_list)
            yield f"{node.name}({','.join(fields(node))})" if is_dataclass else prefix + node.name
            if in_engine:
                yield from public_names(node.body, in_engine=True, prefix=f"{node.name}.")
        elif in_engine and (isinstance(node, ast.Assign) or (_is_annotated(node) and not prefix)):
            for target in ast.walk(node.targets[0] if hasattr(node, "targets") else node.target):
                if getattr(target, "id", "") == "__all__":
                    yield from ast.literal_eval(node.value)
                elif not getattr(target, "id", "_").startswith("_"):
                    yield prefix + target.id


def _is_annotated(node):
    return isinstance(node, ast.AnnAssign)


if __name__ == "__main__":
    for package in ("processing", "screening"):
        for path in sorted(Path(package).rglob("*.py")):
            module = ".".join(path.with_suffix("").parts).removesuffix(".__init__")
            body = ast.parse(path.read_text()).body
            print(module, *public_names(body, in_engine=package == "processing"))
