import http.server
import threading
from pathlib import Path

import psutil
from playwright.sync_api import expect

from tests.servers import Server, free_port, program

ROOT = Path(__file__).parent.parent.parent


def only_lost_connections(board):
    board.errors[:] = [error for error in board.errors if "net::ERR_" not in error]


def test_the_page_outlives_a_killed_worker_and_a_restarted_server(visit):
    with Server("--workers", "1") as server:
        board = visit(server.url).open().press("Spread")
        (worker,) = psutil.Process(server.process.pid).children()
        worker.kill()
        board.type_number("Exact value of K", "2").expect_text("#findings", "stable focus")
        seeds = board.scene["seeds"]
        assert server.stop() == 0
        box = board.page.get_by_role("textbox", name="Exact value of K")
        box.fill("0.5")
        box.press("Enter")
        expect(board.page.locator("#reconnecting")).to_be_visible()
        server.start()
        board.expect_text("#findings", "dies out")
        expect(board.page.locator("#reconnecting")).to_be_hidden()
        assert board.scene["seeds"] == seeds
    only_lost_connections(board)


def nginx_for(servers, folder):
    port = free_port()
    site = (ROOT / "deploy" / "nginx.conf").read_text().replace("listen 8080", f"listen 127.0.0.1:{port}")
    site = site.replace("server nullcline:8050;", "".join(f"server 127.0.0.1:{one.port};" for one in servers))
    paths = "".join(
        f"{kind}_temp_path {folder};" for kind in ("client_body", "proxy", "fastcgi", "uwsgi", "scgi")
    )
    log = f"log_format turns '$upstream_addr $request_method'; access_log {folder}/turns.log turns;"
    alone = f"daemon off; master_process off; pid {folder}/pid; events {{}}"
    (folder / "nginx.conf").write_text(f"{alone} http {{ {paths} {log} {site} }}")
    return Server(command=[program("nginx"), "-e", "stderr", "-c", str(folder / "nginx.conf")], port=port)


def test_two_servers_answer_one_browser_in_turn_under_a_prefix(visit, tmp_path):
    course = tmp_path / "course"
    course.mkdir()
    (course / "harvest.txt").write_text("x' = x*(1 - x) - h\nh = 0.1 in [0, 0.4]\nx in [-0.5, 1.5]")
    (course / "broken.txt").write_text("x' = (")
    options = ("--workers", "1", "--prefix", "/maths/phase", "--models", str(course))
    with Server(*options) as one, Server(*options) as other, nginx_for([one, other], tmp_path) as proxy:
        board = visit(proxy.url + "maths/phase/").open("harvest").switch_to("Bifurcations")
        board.expect_text(".special-points", "Fold (saddle-node): h = 0.25")
        board.choose("Model", "van-der-pol").type_number("Range of μ, to", "2.5").finish_jobs()
        assert board.traces("diagram", "stable cycle")
        assert all(url.startswith((board.url, "data:")) for url in board.requests)
        turns = (tmp_path / "turns.log").read_text()
        assert all(f":{server.port} POST" in turns for server in (one, other))
        one.stop()
        board.switch_to("Explore").expect_text("#findings", "Cycle 1: stable")


def test_a_course_page_can_embed_the_dashboard_whole_or_compact(board):
    snippet = board.open().press("Link").page.get_by_role("textbox", name="Snippet").input_value()

    class CoursePage(http.server.BaseHTTPRequestHandler):
        def do_GET(self):
            self.send_response(200)
            self.end_headers()
            self.wfile.write(
                f'<html>{snippet}<iframe src="{board.url}" width=1200 height=700></iframe>'.encode()
            )

    with http.server.ThreadingHTTPServer(("127.0.0.1", 0), CoursePage) as course:
        threading.Thread(target=course.serve_forever, daemon=True).start()
        board.page.goto(f"http://localhost:{course.server_port}/")
        compact, whole = (board.page.locator("iframe").nth(i).content_frame for i in range(2))
        for frame in (compact, whole):
            expect(frame.locator("#findings")).to_contain_text("saddle", timeout=30_000)
        assert compact.locator("#portrait").bounding_box()["height"] > 480
        expect(compact.get_by_role("slider").last).to_be_in_viewport()
        compact.get_by_role("button", name="Findings").click()
        expect(compact.get_by_text("unstable focus")).to_be_visible()
        course.shutdown()
