using System.Text;
using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Json.Serialization;

namespace Fabric.Protocols.Commands;

/// <summary>A display's rows as one line of JSON. Addresses and names are strings, and durations are whole seconds.</summary>
internal static class DisplayJson
{
    private static readonly JsonSerializerOptions Options = new()
    {
        PropertyNamingPolicy = JsonNamingPolicy.CamelCase,
        Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping,
        Converters =
        {
            new JsonStringEnumConverter(JsonNamingPolicy.KebabCaseLower),
            AsText<Address>(),
            AsText<Prefix>(),
            AsText<InterfaceName>(),
            AsText<MacAddress>(),
            new Writer<TimeSpan>((json, span) => json.WriteNumberValue((long)span.TotalSeconds)),
        },
    };

    public static string Of<T>(T rows) => JsonSerializer.Serialize(rows, Options) + "\n";

    /// <summary>The serializer hands on its text as it goes, so a long display is never held whole.</summary>
    public static void Write<T>(T rows, TextWriter to)
    {
        using var stream = new TextStream(to);
        JsonSerializer.Serialize(stream, rows, Options);
        to.Write('\n');
    }

    private static Writer<T> AsText<T>() => new((json, value) => json.WriteStringValue(value?.ToString()));

    /// <summary>The serializer writes only whole tokens, and so no part of a character.</summary>
    private sealed class TextStream(TextWriter to) : MemoryStream
    {
        public override void Write(ReadOnlySpan<byte> buffer) => to.Write(Encoding.UTF8.GetString(buffer));

        public override void Write(byte[] buffer, int offset, int count) => Write(buffer.AsSpan(offset, count));
    }

    private sealed class Writer<T>(Action<Utf8JsonWriter, T> write) : JsonConverter<T>
    {
        public override void Write(Utf8JsonWriter writer, T value, JsonSerializerOptions options) => write(writer, value);

        public override T Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options) =>
            throw new NotSupportedException("Displays are only written.");
    }
}
