"""Makes the Allure results, and has Allure render them."""
