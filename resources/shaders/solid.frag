#version 330 core
// The same light as `shade` in robogui/scene/facets.py. Colours leave premultiplied.
in vec3 view_normal;
in vec4 paint;

uniform float opacity;
uniform float lit;

out vec4 pixel;

const vec3 KEY = vec3(-0.40, 0.56, 0.725);
const vec3 FILL = vec3(0.80, -0.10, 0.59);
const vec3 GLINT = vec3(-0.215, 0.302, 0.929);

void main() {
    vec3 n = normalize(view_normal) * (gl_FrontFacing ? 1.0 : -1.0);
    float light = 0.52 + 0.08 * n.y + 0.45 * max(dot(n, KEY), 0.0) + 0.17 * max(dot(n, FILL), 0.0);
    float edge = 1.0 - abs(n.z);
    float glint = max(dot(n, GLINT), 0.0);
    glint *= glint; glint *= glint; glint *= glint; glint *= glint; glint *= glint;
    vec3 shaded = min(paint.rgb * light * (1.0 - 0.22 * edge * edge) + 0.13 * glint, 1.0);
    // Glass is denser towards its outline, which is what gives a ghost its shape.
    float alpha = opacity < 1.0 ? min(opacity * mix(1.0, 0.6 + 1.7 * edge, lit), 1.0) : 1.0;
    pixel = vec4(mix(paint.rgb, shaded, lit), 1.0) * alpha * paint.a;
}
