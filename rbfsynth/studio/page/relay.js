// In a worker: holds the socket, so that sound flows while the page is busy drawing.

onmessage = ({ data: { url, speaker } }) => {
  const socket = new WebSocket(url);
  const send = ({ data }) => socket.readyState === WebSocket.OPEN && socket.send(JSON.stringify(data));
  socket.binaryType = "arraybuffer";
  socket.onmessage = ({ data }) => {
    if (typeof data !== "string") return speaker.postMessage(data, [data]);
    const message = JSON.parse(data);
    if (message.type === "preset") speaker.postMessage("busy");
    postMessage(message);
  };
  socket.onclose = () => postMessage({ type: "closed" });
  socket.onopen = () => {
    onmessage = speaker.onmessage = send;
    postMessage({ type: "open" });
  };
};
