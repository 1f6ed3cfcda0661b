#version 330 core
in vec2 place;
flat in float span;
flat in vec4 paint;
flat in vec4 pen;

out vec4 pixel;

void main() {
    float away = distance(place, vec2(clamp(place.x, 0.0, span), 0.0));
    float cover = clamp(pen.x + 0.5 - away, 0.0, 1.0);
    if (pen.y > 0.0) {
        float phase = abs(mod(pen.z + place.x + 0.2 * pen.y, pen.y) - 0.5 * pen.y);
        cover *= clamp(0.3 * pen.y + 0.5 - phase, 0.0, 1.0);
    }
    pixel = vec4(paint.rgb, 1.0) * paint.a * cover;
}
